"""The benchmarks. Each section takes a paddock and yields the rows of a table, its heading first."""
from rig import DATA

CLIP = DATA / "video/highway_720p_shadows.mp4"
SPEECH = DATA / "speech/cmu_arctic_us_aew_a0001.wav"
