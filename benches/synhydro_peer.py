"""SynHydro's generators behind one call."""
import pandas as pd
import synhydro


def fitted(name: str, record: pd.DataFrame):
    """The generator of that name, fitted to a monthly record whose index is YYYY-MM."""
    generator = getattr(synhydro, f"{name}Generator")()
    generator.fit(record.set_index(pd.to_datetime(record.index)).asfreq("MS"))
    return generator


def generate(generator, realizations: int) -> list[pd.DataFrame]:
    """Realisations of 100 years."""
    return list(generator.generate(n_realizations=realizations, n_years=100, seed=1).data_by_realization.values())
