"""Text for property tests."""

import functools

from hypothesis import strategies as st

# These are the characters of UTF-8, which is Hypothesis's default. It takes seconds to list them from the codec.
any_text = functools.partial(st.text, st.characters(exclude_categories=["Cs"]))
