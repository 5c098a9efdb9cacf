"""A visitor's file. It is previewed first, and nothing changes until the visitor has confirmed it."""

from .frequencies import spread_ties
from .receiving import receive_upload
