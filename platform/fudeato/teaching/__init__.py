"""A path for those who come to learn: practice, corrections, questions and a tutor's assignments."""
