//! The folder in which an unfinished run keeps its finished blocks.

use std::fs::{self, File};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Block, frame};
use crate::error::{Error, Result};
use crate::store::atomic::create_folder;
use crate::store::lock::Lock;

/// One file for each block, in `OWNER.partial/`. It holds the owner's lock for as long as it lives.
pub(crate) struct Workspace {
    folder: PathBuf,
    key: u64,
    _lock: Lock,
}

impl Workspace {
    /// Only blocks that were saved under the same `key` are visible.
    pub(crate) fn open(
        results_folder: &Path,
        owner: &str,
        key: u64,
        notify: &dyn Fn(String),
    ) -> Result<Self> {
        let lock = Lock::acquire(results_folder, owner, notify)?;
        let folder = results_folder.join(format!("{owner}.partial"));
        create_folder(&folder)?;
        Ok(Self { folder, key, _lock: lock })
    }

    /// A block that a power cut tears fails its checksum, so saving need not wait for the disk.
    pub(crate) fn save(&self, block: &Block) -> Result<()> {
        let path = self.path_of(&block.trials);
        let draft = path.with_extension("draft");
        File::create(&draft)
            .and_then(|mut file| frame::write(&mut file, self.key, &block.to_bytes()))
            .and_then(|()| fs::rename(&draft, &path))
            .map_err(|cause| Error::io("write", &path, cause))
    }

    /// The block of these trials, if it is there and whole.
    pub(crate) fn find(&self, trials: &Range<usize>) -> Option<Block> {
        let bytes = frame::read(&mut File::open(self.path_of(trials)).ok()?, self.key)?;
        Block::from_bytes(&bytes).filter(|block| block.trials == *trials)
    }

    /// A block that must be there.
    pub(crate) fn load(&self, trials: &Range<usize>) -> Result<Block> {
        let cause = "it was removed or damaged during the run; the same command redoes it";
        self.find(trials).ok_or_else(|| Error::io("read", &self.path_of(trials), cause))
    }

    /// Removes the folder, once its blocks are safe elsewhere.
    pub(crate) fn remove(self) -> Result<()> {
        fs::remove_dir_all(&self.folder).map_err(|cause| Error::io("remove", &self.folder, cause))
    }

    fn path_of(&self, trials: &Range<usize>) -> PathBuf {
        self.folder.join(format!("{:016x}-{}-{}.block", self.key, trials.start, trials.end))
    }
}

impl Drop for Workspace {
    /// Leaves no empty folder behind. One that holds work stays.
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.folder);
    }
}
