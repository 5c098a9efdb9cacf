"""Natural frequencies, chosen from a file's tables."""

from kscore.files.frequencies.reading import FrequencyFile, Reading, parse_frequencies, read_frequencies
