"""Every figure of Omel'chenko and Gottwald's paper, remade from fresh simulation."""
