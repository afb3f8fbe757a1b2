"""The phases of a whole stream, from a flash result or from a feed, for `interfaces`."""
