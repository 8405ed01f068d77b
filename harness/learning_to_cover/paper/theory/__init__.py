"""The paper's schedules and theorems."""
