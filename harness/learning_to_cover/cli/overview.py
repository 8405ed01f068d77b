"""The answer to `ltc --help`. It is plain text, since importing the parser takes longer than all the rest."""

PURPOSE = "Reach a target number of successes in a few rounds, by learning between them."

OVERVIEW = f"""\
Usage: ltc COMMAND [ARGUMENTS]

{PURPOSE}

Commands:
  run        Simulate campaigns on a labelled table: what does learning save?
  campaign   Run a real campaign, one batch file at a time.
  plan       Size each round from a learning curve, assumed or fitted.
  network    Choose facilities to open, to cover a number of customers.
  curve      Measure how fast a model learns a table, and fit the paper's curve.
  reproduce  Set each of the paper's claims beside our measurement.
  report     Draw the PDF of a results folder or a campaign.
  data       List, fetch and inspect datasets, and write a card for your own.

Options:
  -h, --help  Show this help. After a command, show that command's.
  --version   Show the version.

To see it work, with no network: ltc run digits"""
