"""The experiments of Hahn and Djidjev's paper, and the other measured pictures of the manual."""
