"""The mpmath reference: values from the definition, by quadrature of the parent, and never from a derived form."""
