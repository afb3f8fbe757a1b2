"""The equations of state and influence parameters of gradient theory."""
