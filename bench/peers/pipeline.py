"""scikit-learn as its guide teaches it: a Pipeline in GridSearchCV, with the default solvers."""

from imblearn.pipeline import Pipeline
from rows import read
from sklearn.feature_extraction.text import CountVectorizer, TfidfVectorizer
from sklearn.model_selection import GridSearchCV
from workload import estimator, metrics_for, ngram_range, sampler, score, uses_tfidf, write


def steps(trial):
    vectorizer = TfidfVectorizer if uses_tfidf(trial["features"]) else CountVectorizer
    return {
        "features": vectorizer(ngram_range=ngram_range(trial["features"])),
        "resampling": sampler(trial["resampling"]) or "passthrough",
        "model": estimator(trial["model"], tuned=False, classes=labels.max() + 1),
    }


workload, texts, labels, folds = read()
candidates = [steps(trial) for trial in workload["trials"]]
search = GridSearchCV(
    Pipeline(list(candidates[0].items())),
    [{name: [step] for name, step in candidate.items()} for candidate in candidates],
    scoring=score,
    cv=folds,
    n_jobs=workload["workers"],
    refit=False,
    error_score="raise",
).fit(texts, labels)
write(workload, [{metric: search.cv_results_["mean_test_" + metric][i] for metric in metrics_for(labels)} for i in range(len(candidates))])
