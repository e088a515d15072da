"""The observation model: samples of the operating model, with their observation errors."""
