"""Where no climb arrives: parameters that diverge, and the laws that a model then becomes."""
