"""What the lessons use: exercise checks, sliders, two problems, and pictures."""

from mkoa.course._exercises import check, solved
from mkoa.course._pictures import (
    black_box,
    cloud_pictures,
    exploration_pictures,
    flow_picture,
    good_point_pictures,
    gravity_pictures,
    loop_pictures,
    opposition_pictures,
    orbit_pictures,
    tour_pictures,
)
from mkoa.course._pictures.final_errors import plot_race, plot_scoreboard
from mkoa.course._problems import flat_problem, onions
from mkoa.course._stand_ins import stand_in
from mkoa.course._widgets import show, slider

__all__ = ["check", "flat_problem", "onions", "show", "slider", "solved", "stand_in"]
__all__ += ["black_box", "cloud_pictures", "exploration_pictures", "flow_picture"]
__all__ += ["good_point_pictures", "gravity_pictures", "loop_pictures", "opposition_pictures"]
__all__ += ["orbit_pictures", "plot_race", "plot_scoreboard", "tour_pictures"]
