"""What a plan comes to: figures, charts, tables and cautions."""
