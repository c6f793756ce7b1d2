"""Classical spherical and geodetic astronomy."""
