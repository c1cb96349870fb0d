"""GET /api/v1/{model}/{analysis}[.csv], and /healthz."""

from flask import Blueprint, Response, g, request

from coexist_core import MODELS, InputError, __version__
from coexist_core.catalogue import get_model
from coexist_core.export import dumps, to_csv, to_json
from coexist_server.engine import Engine
from coexist_server.limits import TooMuchWorkError


def json_response(value: object, status: int = 200) -> Response:
    return Response(dumps(value), status, mimetype="application/json")


def create_api(engine: Engine) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.get("/healthz")
    def health() -> Response:
        # The app warms the engine before it takes any request, so to answer is to be ready.
        return json_response({"status": "ok", "version": __version__})

    @api.get("/api/v1/", strict_slashes=False)
    def index() -> Response:
        models = {m.id: {a.name: a.summary for a in m.analyses} for m in MODELS.values()}
        return json_response({"version": __version__, "models": models})

    @api.get("/api/<path:address>")
    def nowhere(address: str) -> Response:
        return json_response(
            {"error": "The API is /api/v1/{model}/{analysis}; /api/v1/ lists both."}, 404
        )

    @api.get("/api/v1/<model_id>/<name>")
    def answer(model_id: str, name: str) -> Response:
        model = get_model(model_id)
        analysis = model.analysis(name.removesuffix(".csv"))
        scenario = model.read(request.query_string.decode(errors="replace"), analysis)
        result = engine.run(analysis, scenario)
        if name.endswith(".csv"):
            response = Response(to_csv(result), mimetype="text/csv")
            response.headers["Content-Disposition"] = f'attachment; filename="{model.id}-{name}"'
        else:
            response = Response(
                to_json(analysis.name, scenario, result), mimetype="application/json"
            )
        response.headers["X-Cache"] = g.get("cache", "none")
        return response

    @api.app_errorhandler(InputError)
    def bad_value(error: InputError) -> Response:
        return json_response({"error": str(error)}, 400)

    @api.app_errorhandler(TooMuchWorkError)
    def too_much(error: TooMuchWorkError) -> Response:
        return json_response({"error": str(error)}, 413)

    return api
