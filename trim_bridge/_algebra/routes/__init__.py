"""Takes a map or a system. Gives its checked equation, by whichever route the planner finds cheapest.

Read solver.py first, then contract.py and all_routes.py. Each file by_*.py is one route.
"""
