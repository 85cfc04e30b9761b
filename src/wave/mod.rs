//! Reading, writing and comparing waveforms.
