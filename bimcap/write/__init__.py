"""Writers. Each takes a Job and computes no engineering of its own."""
