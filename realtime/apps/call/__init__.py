"""`evenlight call`: the last camera and tuning, into the virtual camera."""
