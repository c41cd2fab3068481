project:
  type: website
  output-dir: _docs

format:
  html:
    theme: [cosmo, site.scss]
    toc: true
    html-math-method:
      method: katex
      url: /site_libs/katex/  # build_docs.py puts it there, so nothing is fetched from elsewhere
    code-overflow: wrap
    grid:
      sidebar-width: 250px
      body-width: 950px
      margin-width: 170px

website:
  title: safe_equilibrium
  page-navigation: true
  sidebar:
    style: docked
    search: true
    collapse-level: 2
    contents:
      - text: Overview
        href: index.ipynb
      - guide/01_tutorial.ipynb
      - section: The book
        contents:
          - guide/00_contents.ipynb
          - guide/01a_games.ipynb
          - guide/02_concept.ipynb
          - guide/03_existence.ipynb
          - guide/03a_safety.ipynb
          - guide/03b_neighbours.ipynb
          - guide/04_hardness.ipynb
          - guide/05_programs.ipynb
          - guide/06_fictitious_play.ipynb
          - guide/07_experiments.ipynb
          - guide/08_errata.ipynb
      - section: How to
        contents:
          - guide/16_what_is_eps.ipynb
          - guide/09_choosing_eps.ipynb
          - guide/19_the_report.ipynb
          - guide/17_against_real_people.ipynb
          - guide/10_opponent_models.ipynb
          - guide/11_poker.ipynb
          - guide/12_many_guards.ipynb
          - guide/15_real_opponents.ipynb
          - guide/18_repeated_play.ipynb
          - guide/13_other_tools.ipynb
          - guide/14_extending.ipynb
      - section: Reference
        contents:
          - reference/python.ipynb
          - reference/command_line.ipynb
          - reference/formats.ipynb
          - reference/performance.ipynb
          - reference/limits.ipynb
          - reference/notation.ipynb
          - reference/glossary.ipynb
          - reference/bibliography.ipynb
      - section: The source
        contents:
          - section: Interface
            contents:
              - source/api.ipynb
              - source/many.ipynb
              - source/cli.ipynb
              - source/shell/flags.ipynb
              - source/shell/questions.ipynb
              - source/shell/rivals.ipynb
              - source/shell/outputs.ipynb
              - source/shell/printing.ipynb
              - source/shell/examples.ipynb
              - source/games.ipynb
              - source/models.ipynb
              - source/reductions.ipynb
              - source/shipped.ipynb
              - source/reporting.ipynb
              - source/widgets.ipynb
              - source/experiments.ipynb
              - source/workers.ipynb
              - source/published.ipynb
              - source/moved.ipynb
          - section: Plots
            contents:
              - source/plot/index.ipynb
              - source/plot/style.ipynb
              - source/plot/axis.ipynb
              - source/plot/mixes.ipynb
              - source/plot/branches.ipynb
              - source/plot/worth.ipynb
              - source/plot/results.ipynb
              - source/plot/replies.ipynb
              - source/plot/maps.ipynb
              - source/plot/layout.ipynb
              - source/plot/trees.ipynb
              - source/plot/pages.ipynb
          - section: The report
            contents:
              - source/briefing/parts.ipynb
              - source/briefing/shares.ipynb
              - source/briefing/findings.ipynb
              - source/briefing/case.ipynb
              - source/briefing/stops.ipynb
              - source/briefing/slider.ipynb
              - source/briefing/advice.ipynb
              - source/briefing/cautions.ipynb
              - source/briefing/alternatives.ipynb
              - source/briefing/chances.ipynb
              - source/briefing/certainty.ipynb
              - source/briefing/roster.ipynb
              - source/briefing/patrols.ipynb
              - source/briefing/inputs.ipynb
              - source/briefing/page.ipynb
              - source/briefing/workbook.ipynb
          - section: Base
            contents:
              - source/base/errors.ipynb
              - source/base/limits.ipynb
              - source/base/checkpoints.ipynb
              - source/base/numbers.ipynb
              - source/base/units.ipynb
              - source/base/names.ipynb
              - source/base/display.ipynb
              - source/base/latex.ipynb
              - source/base/figures.ipynb
              - source/base/listing.ipynb
              - source/base/ruler.ipynb
              - source/base/spelling.ipynb
              - source/base/arguments.ipynb
              - source/base/caching.ipynb
              - source/base/compiled.ipynb
              - source/base/interpreted.ipynb
              - source/base/stopwatch.ipynb
              - source/base/progress.ipynb
          - section: Kinds of game
            contents:
              - source/kinds/spaces.ipynb
              - source/kinds/notation.ipynb
              - source/kinds/protocol.ipynb
              - source/kinds/defaults.ipynb
              - source/kinds/aliases.ipynb
              - source/kinds/table.ipynb
              - source/kinds/sequences.ipynb
              - source/kinds/outcomes.ipynb
              - source/kinds/nodes.ipynb
              - source/kinds/survey.ipynb
              - source/kinds/coalitions.ipynb
              - source/kinds/tree.ipynb
              - source/kinds/coverage.ipynb
              - source/kinds/security.ipynb
              - source/kinds/per_type.ipynb
              - source/kinds/bayesian.ipynb
              - source/kinds/tabulation.ipynb
              - source/kinds/staffing.ipynb
              - source/kinds/stated.ipynb
          - section: Patrols
            contents:
              - source/kinds/patrols/resources.ipynb
              - source/kinds/patrols/covering.ipynb
              - source/kinds/patrols/bounding.ipynb
              - source/kinds/patrols/master.ipynb
              - source/kinds/patrols/conflicts.ipynb
              - source/kinds/patrols/splitting.ipynb
              - source/kinds/patrols/space.ipynb
              - source/solvers/patrols/program.ipynb
              - source/solvers/patrols/attacks.ipynb
              - source/solvers/patrols/spare.ipynb
              - source/solvers/patrols/listed.ipynb
              - source/solvers/patrols/equilibria.ipynb
          - section: The concept
            contents:
              - source/core/belief.ipynb
              - source/core/roles.ipynb
              - source/core/layout.ipynb
              - source/core/verify.ipynb
              - source/core/equilibrium.ipynb
              - source/core/commitment.ipynb
              - source/core/counts.ipynb
              - source/core/expansion.ipynb
          - section: Solving
            contents:
              - source/solvers/method.ipynb
              - source/solvers/methods.ipynb
              - source/solvers/search.ipynb
              - source/solvers/clock.ipynb
              - source/solvers/driver.ipynb
              - source/solvers/auto.ipynb
              - source/solvers/many.ipynb
              - source/solvers/induction.ipynb
              - source/solvers/maximin.ipynb
              - source/solvers/coalition.ipynb
              - source/solvers/hunches.ipynb
              - source/solvers/selection.ipynb
              - source/solvers/numerics.ipynb
          - section: Pivoting
            contents:
              - source/solvers/pivoting/lemke.ipynb
              - source/solvers/pivoting/problem.ipynb
              - source/solvers/pivoting/revised.ipynb
              - source/solvers/pivoting/sparse.ipynb
              - source/solvers/pivoting/exact.ipynb
              - source/solvers/pivoting/columns.ipynb
              - source/solvers/pivoting/dense.ipynb
              - source/solvers/pivoting/restarts.ipynb
              - source/solvers/pivoting/parametric.ipynb
              - source/solvers/pivoting/levels.ipynb
              - source/solvers/pivoting/pure.ipynb
              - source/solvers/pivoting/howson.ipynb
              - source/solvers/pivoting/repair.ipynb
              - source/solvers/pivoting/batch.ipynb
              - source/solvers/pivoting/rational.ipynb
              - source/solvers/pivoting/equations.ipynb
              - source/solvers/pivoting/misfit.ipynb
          - section: Smooth methods
            contents:
              - source/solvers/smooth/homotopy.ipynb
              - source/solvers/smooth/contraction.ipynb
              - source/solvers/smooth/polish.ipynb
              - source/solvers/smooth/interior.ipynb
              - source/solvers/smooth/descent.ipynb
              - source/solvers/smooth/logit.ipynb
              - source/solvers/smooth/quantal.ipynb
          - section: Iterative methods
            contents:
              - source/solvers/iterative/fictitious_play.ipynb
              - source/solvers/iterative/regret.ipynb
              - source/solvers/iterative/matchers.ipynb
              - source/solvers/iterative/gains.ipynb
          - section: Programs
            contents:
              - source/solvers/programs/builder.ipynb
              - source/solvers/programs/warm.ipynb
              - source/solvers/programs/resumable.ipynb
              - source/solvers/programs/linear.ipynb
              - source/solvers/programs/mip.ipynb
              - source/solvers/programs/backends.ipynb
          - section: Commitment
            contents:
              - source/solvers/commitment/ceilings.ipynb
              - source/solvers/commitment/regions.ipynb
              - source/solvers/commitment/rational.ipynb
              - source/solvers/commitment/quick.ipynb
              - source/solvers/commitment/incumbent.ipynb
              - source/solvers/commitment/prices.ipynb
              - source/solvers/commitment/search.ipynb
              - source/solvers/commitment/blend.ipynb
              - source/solvers/commitment/best.ipynb
              - source/solvers/commitment/result.ipynb
          - section: Every equilibrium
            contents:
              - source/solvers/exhaustive/enumeration.ipynb
              - source/solvers/exhaustive/cones.ipynb
              - source/solvers/exhaustive/dominance.ipynb
              - source/solvers/exhaustive/listing.ipynb
          - section: Analysis
            contents:
              - source/analysis/outlook.ipynb
              - source/analysis/segments.ipynb
              - source/analysis/stretches.ipynb
              - source/analysis/axis.ipynb
              - source/analysis/path.ipynb
              - source/analysis/observed.ipynb
              - source/analysis/regions.ipynb
              - source/analysis/evaluation.ipynb
              - source/analysis/witness.ipynb
              - source/analysis/splitting.ipynb
              - source/analysis/responses.ipynb
              - source/analysis/choices.ipynb
              - source/analysis/amounts.ipynb
              - source/analysis/doubt.ipynb
              - source/analysis/sensitivity.ipynb
              - source/analysis/timetable.ipynb
              - source/analysis/postings.ipynb
              - source/analysis/audit.ipynb
              - source/analysis/schedule.ipynb
              - source/analysis/marginal.ipynb
          - section: Experiments
            contents:
              - source/trials/sources.ipynb
              - source/trials/settings.ipynb
              - source/trials/trial.ipynb
              - source/trials/batches.ipynb
              - source/trials/resuming.ipynb
              - source/trials/running.ipynb
          - section: Learning from a log
            contents:
              - source/learning/opponent.ipynb
              - source/learning/coverages.ipynb
              - source/learning/mixes.ipynb
              - source/learning/records.ipynb
              - source/learning/observations.ipynb
              - source/learning/logs.ipynb
              - source/learning/reading.ipynb
              - source/learning/ties.ipynb
              - source/learning/mixture.ipynb
              - source/learning/cells.ipynb
              - source/learning/estimates.ipynb
              - source/learning/goodness.ipynb
              - source/learning/evidence.ipynb
              - source/learning/fit.ipynb
              - source/learning/orders.ipynb
              - source/learning/replay.ipynb
              - source/learning/folds.ipynb
              - source/learning/scoring.ipynb
              - source/learning/backtest.ipynb
          - section: Learning in repeated play
            contents:
              - source/learning/responder.ipynb
              - source/learning/ledger.ipynb
              - source/learning/sightings.ipynb
              - source/learning/tallies.ipynb
              - source/learning/saved.ipynb
              - source/learning/learner.ipynb
          - section: Formats
            contents:
              - source/formats/loading.ipynb
              - source/formats/registry.ipynb
              - source/formats/files.ipynb
              - source/formats/notes.ipynb
              - source/formats/choices.ipynb
              - source/formats/text.ipynb
              - source/formats/gambit_labels.ipynb
              - source/formats/nfg.ipynb
              - source/formats/efg.ipynb
              - source/formats/json.ipynb
              - source/formats/cells.ipynb
              - source/formats/sheet.ipynb
              - source/formats/vocabulary.ipynb
              - source/formats/payoffs.ipynb
              - source/formats/leftovers.ipynb
              - source/formats/costs.ipynb
              - source/formats/tables.ipynb
              - source/formats/totals.ipynb
              - source/formats/matchups.ipynb
              - source/formats/edges.ipynb
              - source/formats/margins.ipynb
              - source/formats/scores.ipynb
              - source/formats/grids.ipynb
              - source/formats/owners.ipynb
              - source/formats/blocks.ipynb
              - source/formats/twins.ipynb
              - source/formats/interleaved.ipynb
              - source/formats/records.ipynb
              - source/formats/sections.ipynb
              - source/formats/guards.ipynb
              - source/formats/fields.ipynb
              - source/formats/profiles.ipynb
              - source/formats/pairings.ipynb
              - source/formats/layouts.ipynb
              - source/formats/rows.ipynb
              - source/formats/spreadsheets.ipynb
              - source/formats/worksheets.ipynb
              - source/formats/workbooks.ipynb
              - source/formats/frames.ipynb
              - source/formats/foreign.ipynb
              - source/formats/openspiel.ipynb
              - source/formats/policies.ipynb
              - source/formats/peers.ipynb
              - source/formats/journal.ipynb
              - source/formats/rosters.ipynb
              - source/formats/estimates.ipynb
              - source/formats/priors.ipynb
              - source/formats/captions.ipynb
              - source/formats/type_columns.ipynb
              - source/formats/type_rows.ipynb
              - source/formats/type_sheets.ipynb
              - source/formats/type_doubts.ipynb
              - source/formats/bayesian.ipynb
              - source/formats/bayesian_rows.ipynb
              - source/formats/type_lists.ipynb
              - source/formats/patrol_files.ipynb
              - source/formats/patrol_words.ipynb
              - source/formats/patrol_names.ipynb
              - source/formats/patrol_tables.ipynb
              - source/formats/patrol_abstention.ipynb
              - source/formats/patrol_terms.ipynb
              - source/formats/patrol_routes.ipynb
              - source/formats/patrol_resources.ipynb
              - source/formats/patrols.ipynb
              - source/formats/patrol_rows.ipynb
              - source/formats/patrol_help.ipynb
              - source/formats/template.ipynb
              - source/formats/logs.ipynb
              - source/formats/log_names.ipynb
              - source/formats/log_abstention.ipynb
              - source/formats/log_headers.ipynb
              - source/formats/log_tables.ipynb
              - source/formats/log_fields.ipynb
              - source/formats/log_numbers.ipynb
