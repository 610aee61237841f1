"""Markov chain Monte Carlo: the chains of the latent class model, and their diagnosis."""
