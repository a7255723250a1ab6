"""The properties on a fuel's sheet that follow from its profile: a module for each, which makes a `base.Property`."""
