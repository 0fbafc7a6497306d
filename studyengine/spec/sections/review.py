"""The limits of the review checks."""

from studyengine.spec.base import Model, NonNegative


class Review(Model):
    """Each limit is a share: 0.05 is 5%. A check beyond its limit needs attention."""

    duplicate_failures: NonNegative = 0.10
    """The share of duplicate pairs that may lie beyond their limit of AMPRD."""
    reference_bias: NonNegative = 0.05
    """How far the mean of a reference material may lie from its certified value."""
    reference_failures: NonNegative = 0.05
    """The share of a reference material's results that may fail."""
    blank_failures: NonNegative = 0.05
    """The share of blanks that may lie over their limit."""
    global_bias: NonNegative = 0.05
    """How far the mean of the blocks may lie from the nearest-neighbour mean."""
    smoothing: NonNegative = 0.25
    """How far an estimate's standard deviation may lie from that of a change of support."""
    capping_metal_loss: NonNegative = 0.10
    """The share of metal that capping may remove."""
    compositing_metal_loss: NonNegative = 0.02
    """The share of metal that compositing may drop."""
    cross_validation_slope: NonNegative = 0.10
    """How far the slope of true on estimated grades may lie from 1."""
    sill_against_variance: NonNegative = 0.25
    """How far a model's total sill may lie from the variance of the composites."""
    solid_volume: NonNegative = 0.02
    """How far the volume of a domain's blocks may lie from that of its shape."""
    data_outside_model: NonNegative = 0.02
    """The share of a domain's composites, or of its shape, that may lie outside the grid."""
    possible_air: NonNegative = 0.01
    """The share of a domain, and of stated tonnes, that may be higher than the known ground."""
    unusual_density: NonNegative = 0.01
    """The share of a domain's volume whose density may lie outside 0.8 to 8 t/m3."""
    unestimated_blocks: NonNegative = 0.05
    """The share of a domain's tonnes, or else of its volume, that may lack an estimate."""
    negative_estimates: NonNegative = 0
    """The share of estimates that may be negative."""
    imputed_error: NonNegative = 0.25
    """How far the relative error of imputed duplicates may lie from that of the real ones."""
    imputed_coverage: NonNegative = 0.10
    """How far the share of hidden duplicates inside their 80% intervals may lie from 0.8."""
    imputed_mean: NonNegative = 0.05
    """How far the mean of the imputed duplicates may lie from that of the originals."""
    imputed_variogram: NonNegative = 0.20
    """How far the variogram of imputed duplicates may lie from the originals', at the first lag."""
    bivariate_normality: NonNegative = 0.10
    """How far root variogram over madogram, of normal scores, may lie from its Gaussian value."""
    simulated_mean: NonNegative = 0.10
    """How far the mean of a simulation's realizations may lie from the declustered mean."""
    simulated_variance: NonNegative = 0.20
    """How far the variance of simulated normal scores may lie from 1."""
    simulated_correlation: NonNegative = 0.15
    """How far a correlation between cosimulated scores may lie from that of the data."""
    simulation_accuracy: NonNegative = 0.15
    """How far the goodness of a simulation's accuracy plot may fall short of 1."""
    unsimulated_blocks: NonNegative = 0.05
    """The share of a domain's volume that may be out of a simulation's reach."""
    stated_without_grade: NonNegative = 0
    """The share of a statement's tonnes that may lack an estimate of one of its grades."""
    pit_at_grid_side: NonNegative = 0.01
    """The stripping that a pit's walls may need beyond the grid, as a share of its rock."""
    measured_on_one_hole: NonNegative = 0
    """The share of Measured volume that may rest on a single hole."""
    inferred_extrapolated: NonNegative = 0.5
    """The share of Inferred volume that may lie beyond the outermost composites."""
