from django.urls import path

from fudeato.transcription.views import community, decisions, disputes, editor, grid, panels

app_name = "transcription"
urlpatterns = [
    path("pages/<int:page_id>/", editor.editor, name="editor"),
    path("pages/<int:page_id>/transcription/", editor.transcription, name="transcription"),
    path("pages/<int:page_id>/lease/", editor.lease, name="lease"),
    path("pages/<int:page_id>/lease/release/", editor.release, name="release"),
    path("pages/<int:page_id>/history/", panels.history, name="history"),
    path("pages/<int:page_id>/comments/", panels.comments, name="comments"),
    path("pages/<int:page_id>/examples/", panels.examples, name="examples"),
    path("decisions/", decisions.decisions, name="decisions"),
    path("koji/", editor.koji, name="koji"),
    path("guide/seen/", editor.guide_seen, name="guide_seen"),
    path("collections/<int:collection_id>/next-page/", editor.next_page, name="next_page"),
    path("collections/<int:collection_id>/characters/", grid.characters, name="characters"),
    path("collections/<int:collection_id>/grid/", grid.grid, name="grid"),
    path("collections/<int:collection_id>/grid/glyphs/", grid.grid_glyphs, name="grid_glyphs"),
    path("collections/<int:collection_id>/disputes/", disputes.disputes, name="disputes"),
    path("notices/", community.notices, name="notices"),
    path("volunteers/", community.leaderboard, name="leaderboard"),
    path("volunteers/<int:user_id>/", community.profile, name="profile"),
]
