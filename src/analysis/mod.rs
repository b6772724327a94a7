//! Summaries, claims and comparisons, from stored rows.
