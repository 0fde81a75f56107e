"""The Wei-Norman method. Every function returns a frozen result that holds expression trees."""
