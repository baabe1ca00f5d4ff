"""To be written."""


def sample(folder):
    raise NotImplementedError
