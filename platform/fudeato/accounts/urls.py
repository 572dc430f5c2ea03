from django.urls import path

from fudeato.accounts import views

app_name = "accounts"
urlpatterns = [
    path("setup/<slug:code>/", views.first_admin, name="first_admin"),
    path("accounts/settings/", views.settings, name="settings"),
    path("accounts/tokens/", views.tokens, name="tokens"),
    path("accounts/tokens/<int:pk>/revoke/", views.revoke_token, name="revoke_token"),
    path("accounts/delete/", views.delete, name="delete"),
]
