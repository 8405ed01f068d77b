"""A synthetic table in which only the titles tell which rows succeed."""

import numpy as np
import pandas as pd

# For each language: the word that marks a success, the other words, and what stands between two words.
LANGUAGES = {
    "English": ("mouse", "dose trial renal cohort assay review blood heart cell gene", " "),
    "Russian": ("мышь", "доза опыт почка группа анализ обзор кровь сердце клетка ген", " "),
    "Hindi": ("चूहा", "खुराक परीक्षण गुर्दा समूह जाँच समीक्षा रक्त हृदय कोशिका जीन", " "),
    "Chinese": ("小鼠", "剂量 试验 肾脏 队列 测定 综述 血液 心脏 细胞 基因", ""),
    "Thai": ("หนูทดลอง", "ปริมาณ การศึกษา ไตวาย กลุ่ม วิเคราะห์ ทบทวน เลือด หัวใจ เซลล์ พันธุกรรม", ""),
}


def papers(rows=200, language="English", seed=0):
    rng = np.random.default_rng(seed)
    telling, others, space = LANGUAGES[language]
    included = rng.random(rows) < 0.3
    words = rng.choice(others.split(), (rows, 7)).astype(object)
    words[included, rng.integers(7, size=included.sum())] = telling
    return pd.DataFrame(
        {
            "paper": [f"P{seed}-{row}" for row in range(rows)],
            "title": [space.join(row) for row in words],
            "pages": rng.integers(4, 30, rows),
            "included": included,
        }
    )
