"""The gmed command line. Its commands and files are the public interface; its modules are not."""

__version__ = "0.2.0"
