//! Serving a running job from R's thread, the only one that may touch R.

use crate::convert::{Request, from_matrix, numbers, to_matrix};
use crate::wording::among_cells;
use coverdesign_core::{self as engine, Host, Matrix};
use savvy::{Error, FunctionArgs, FunctionSexp, OwnedRealSexp, Result, Sexp};

unsafe extern "C" {
    fn R_CheckUserInterrupt();
}

pub struct RHost<'a> {
    request: &'a Request,
    /// An R error or interrupt, held until the engine's threads have ended.
    raised: Option<Error>,
}

impl<'a> RHost<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self { request, raised: None }
    }

    pub fn run<T>(mut self, job: impl FnOnce(&mut Self) -> engine::Result<T>) -> Result<T> {
        // savvy's hook prints through R, which a panicking worker thread must not do.
        drop(std::panic::take_hook());
        job(&mut self)
            .map_err(|error| self.raised.unwrap_or_else(|| among_cells(error, Some(self.request))))
    }

    fn held<T>(&mut self, result: Result<T>) -> engine::Result<T> {
        result.map_err(|raised| {
            self.raised = Some(raised);
            engine::Error::Stopped
        })
    }

    /// Call one of the request's functions, which returns a matrix.
    fn call(&self, name: &str, values: Vec<Result<OwnedRealSexp>>) -> Result<Matrix> {
        let mut arguments = FunctionArgs::new();
        for value in values {
            arguments.add("", value?)?;
        }
        let returned = FunctionSexp::try_from(self.request.required(name)?)?.call(arguments)?;
        to_matrix(Sexp(returned.inner()))
    }
}

impl Host for RHost<'_> {
    fn poll(&mut self, progress: f64) -> engine::Result<()> {
        // SAFETY: the engine polls on R's thread. R's jump crosses only this closure, which owns
        // nothing, and `unwind_protect` ends it there.
        let checked = unsafe {
            savvy::unwind_protect(|| {
                R_CheckUserInterrupt();
                savvy::sexp::null::null()
            })
        };
        self.held(checked.map(drop))?;
        if self.request.has("progress") {
            self.held(self.call("progress", vec![numbers(&[progress])]))?;
        }
        Ok(())
    }

    fn distances(&mut self, from: Matrix, to: Matrix) -> engine::Result<Matrix> {
        self.held(self.call("distances", vec![from_matrix(&from), from_matrix(&to)]))
    }

    fn sample(
        &mut self,
        population: usize,
        size: usize,
        times: usize,
    ) -> engine::Result<Vec<usize>> {
        let counts = [population, size, times].map(|count| numbers(&[count as f64]));
        let drawn = self.held(self.call("sample", counts.into()))?;
        Ok(drawn.values.iter().map(|&number| number as usize - 1).collect())
    }
}
