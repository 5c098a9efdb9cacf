"""All that relies on the inner workings of Bokeh's server. Each hook has a test that fails if Bokeh moves it."""
