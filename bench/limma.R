# Repeats a run's comparison with limma, from its CSV tables, and prints the largest differences.
# usage: Rscript bench/limma.R RESULTS COLUMN [COVARIATE...]   For groups, where no sample was measured in two laboratories.
suppressMessages(library(limma))
arguments <- commandArgs(trailingOnly = TRUE)
table_of <- function(name, ...) read.csv(file.path(arguments[1], paste0(name, ".csv")), check.names = FALSE, ...)
cells <- table_of("matrix")
spectra <- table_of("spectra")
ours <- table_of("comparison")
spectra <- spectra[match(cells$path, spectra$path), ]

# The mean of each sample's replicates without failed acquisitions, with a zero raised to half of the least other mean.
unit <- paste(spectra$lab, spectra$sample)
values <- as.matrix(cells[, -(1:3)])
detected <- rowSums(table_of("matrix_detected")[, -(1:3)] == "true", na.rm = TRUE)
aligned <- !grepl("empty|unaligned", spectra$flags)
nearly_blank <- detected < ave(detected, unit, FUN = max) / 4 & !grepl("truncated", spectra$flags)
values[nearly_blank | (!aligned & ave(aligned & detected > 0, unit, FUN = any)), ] <- NA
means <- rowsum(values, unit, na.rm = TRUE) / rowsum(1 * !is.na(values), unit)
logs <- apply(means, 2, function(mean) if (any(mean > 0, na.rm = TRUE)) log2(pmax(mean, min(mean[which(mean > 0)]) / 2)) else mean * NA)

samples <- spectra[match(rownames(means), unit), ]
samples$compared <- factor(samples[[arguments[2]]])
terms <- c("compared", if (length(unique(samples$lab)) > 1) "lab", arguments[-(1:2)])

fold <- p <- q <- limit <- 0
for (contrast in unique(ours$contrast)) {
  groups <- strsplit(contrast, " vs ")[[1]]
  # contrasts.fit is only approximate where cells are missing, so each contrast is a coefficient of its own fit.
  samples$compared <- relevel(samples$compared, groups[2])
  fit <- eBayes(suppressWarnings(lmFit(t(logs), model.matrix(reformulate(terms), samples))))
  mine <- ours[ours$contrast == contrast & !is.na(ours$p), ]
  theirs <- topTable(fit, paste0("compared", groups[1]), number = Inf, confint = TRUE)[mine$feature, ]
  fold <- max(fold, abs(mine$log2_fold - theirs$logFC))
  limit <- max(limit, abs(mine$log2_fold_low - theirs$CI.L))
  p <- max(p, abs(mine$p / theirs$P.Value - 1))
  q <- max(q, abs(mine$q / theirs$adj.P.Val - 1))
}

cat(sprintf("%d contrasts, %d tests. Largest differences: fold %.1e, lower limit %.1e, p %.1e and q %.1e of their size. They %s\n",
  length(unique(ours$contrast)), sum(!is.na(ours$p)), fold, limit, p, q,
  if (isTRUE(max(fold, limit, p, q) < 5e-5)) "agree to four digits" else "DISAGREE"))
