from django.urls import path

from fudeato.teaching.views import learner, tutor

app_name = "teaching"
urlpatterns = [
    path("learn/", learner.home, name="home"),
    path("learn/practice/", learner.next_line, name="next_line"),
    path("learn/practice/<uuid:line_id>/", learner.line, name="line"),
    path("learn/corrections/", learner.corrections, name="corrections"),
    path("pages/<int:page_id>/ask/", learner.ask, name="ask"),
    path("collections/<int:collection_id>/assignments/", tutor.assignments, name="assignments"),
    path("collections/<int:collection_id>/groups/new/", tutor.group, name="new_group"),
    path("collections/<int:collection_id>/groups/<int:pk>/", tutor.group, name="group"),
    path("assignments/<int:pk>/", tutor.assignment, name="assignment"),
]
