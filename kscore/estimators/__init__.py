"""Streaming statistics in constant memory: arrays in, numbers out."""
