"""The lessons' pictures. They only draw: what is drawn is computed in the lessons."""
