"""Write the students' version of each assignment to book/handouts."""

from pathlib import Path

from btrw_course.handing_out.offering import offer

if __name__ == "__main__":
    for line in offer(Path(__file__).resolve().parents[1]):
        print(line)
