import pytest

from gmed.data.loading import load
from gmed.data.options import ReadOptions
from gmed.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Saves text or bytes as a file and loads it. Reading options and loading options may be mixed."""

    def save_and_load(content, name="data.csv", **settings):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        options = {key: settings.pop(key) for key in ReadOptions.__dataclass_fields__ if key in settings}
        dataset = load(str(path), options=ReadOptions(**options), **settings)
        dataset.problem()
        return dataset

    return save_and_load


@pytest.fixture
def refusal(read):
    """The message that the content is refused with, less the file's name, which it must start with."""

    def message(content, name="data.csv", **settings):
        with pytest.raises(InputError) as caught:
            read(content, name, **settings)
        path, _, cause = str(caught.value).partition(": ")
        assert path.endswith(name)
        return cause

    return message


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    """An empty GMED_DATA and an empty cache."""
    folder = tmp_path / "data-folder"
    folder.mkdir()
    monkeypatch.setenv("GMED_DATA", str(folder))
    monkeypatch.setattr("pooch.os_cache", lambda project: tmp_path / "cache" / project)
    return folder
