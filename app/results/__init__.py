"""What a job comes to, as data, words, charts, reports and exports."""
