"""Decides what may leave: findings, holds, nonconformities, decisions, reviews and release."""
