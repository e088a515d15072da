"""Performance measures, objectives, tuning, economics and export."""
