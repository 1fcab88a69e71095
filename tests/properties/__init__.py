"""What must hold for any request, tried on seeded random ones and judged by `tests.oracle`.

`suite` lists each property with the families of requests that it runs on. tests/slow/properties runs the same
list on more seeds. A failure prints its request, ready to post.
"""
