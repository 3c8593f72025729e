"""The jobs that plan stock."""
