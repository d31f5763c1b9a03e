"""Where the dashboard gets what it shows: a live database, or a replay."""

from tui.feeds.feed import Feed, SensorStatus, Status
from tui.feeds.live import DemoFeed, LiveFeed
from tui.feeds.replay import ReplayFeed

__all__ = ["DemoFeed", "Feed", "LiveFeed", "ReplayFeed", "SensorStatus", "Status"]
