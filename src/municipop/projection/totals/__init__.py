"""The methods that give totals: AiBi, ProjPeq, and the drift of the blend."""
