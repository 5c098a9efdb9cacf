"""All that relies on the inner workings of Panel. Each hook has a test that fails if Panel moves it."""
