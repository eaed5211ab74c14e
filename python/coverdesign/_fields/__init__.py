"""The call that replays R's fields package."""
