# Only the recorder runs these, in a release's own checkout.
collect_ignore = ["record.py", "shown.py"]
