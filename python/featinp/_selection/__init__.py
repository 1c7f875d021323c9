"""Choosing the points of an image, and their values.

A `Problem` is what is given, and a `Trial` is an answer with its true error. Each stage of
`optimize` takes both and returns a trial that is no worse. Between two trials, a `Densifier` or an
`Exchanger` changes the points on a `Workbench`, whose reconstruction is quick and approximate.
"""
