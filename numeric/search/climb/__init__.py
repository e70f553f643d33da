"""From starting values to local maxima."""
