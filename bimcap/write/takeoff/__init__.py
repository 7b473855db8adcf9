"""The takeoff: schedules for people, programs and bending machines."""
