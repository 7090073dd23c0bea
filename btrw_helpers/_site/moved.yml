# For each page: an anchor that a release had, and the address that it now leads to.
{}
