"""All that relies on the inner workings of Numba. Each hook has a test that fails if Numba moves it."""
