"""The one way from a problem to its tropical variety, above both wings.

    text -> problem -> tropicalize(problem) -> variety -> present(variety, wanted) -> polytope, fan or complex

Read tropicalize.py first: it has the list of routes.
"""
