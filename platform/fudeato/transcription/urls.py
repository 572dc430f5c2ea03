from django.urls import URLPattern

app_name = "transcription"
urlpatterns: list[URLPattern] = []
