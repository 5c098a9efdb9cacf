"""Who acts on whom, and when. Each part here adds to the field H that an oscillator feels."""
