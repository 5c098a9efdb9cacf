"""Natural frequencies, chosen from a file's tables."""

from kscore.files.frequencies.reading import FrequencyOptions, FrequencyReader, Reading, read_frequencies
