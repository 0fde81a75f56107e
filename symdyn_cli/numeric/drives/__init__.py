"""The coefficients of H as functions of time: their values, and where they jump, peak or repeat."""
