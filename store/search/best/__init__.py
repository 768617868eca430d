"""`match=best`. Its stages: `constraints` and `terms` read the query, `ranking` scores chunks by
words and `meaning`, `hits` picks what to show of each, and `results` orders and pages them.
"""
