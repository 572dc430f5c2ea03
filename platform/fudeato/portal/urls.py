from django.urls import path

from fudeato.portal.views import arranging, browsing, catalogue, describing, members, overseeing, people, presenting

app_name = "portal"
urlpatterns = [
    path("", browsing.home, name="home"),
    path("about/", presenting.about, name="about"),
    path("terms/", presenting.terms, name="terms"),
    path("logo.png", presenting.logo, name="logo"),
    path("site/", presenting.site_settings, name="site_settings"),
    path("collections/new/", describing.new_collection, name="new_collection"),
    path("collections/<int:pk>/", catalogue.collection, name="collection"),
    path("collections/<int:pk>/catalogue.<slug:kind>", catalogue.download, name="catalogue_file"),
    path("collections/<int:pk>/settings/", describing.collection_settings, name="collection_settings"),
    path("collections/<int:pk>/delete/", describing.delete_collection, name="delete_collection"),
    path("collections/<int:pk>/dashboard/", overseeing.dashboard, name="dashboard"),
    path("collections/<int:pk>/documents/new/", describing.new_document, name="new_document"),
    path("collections/<int:pk>/members/", members.members, name="members"),
    path("collections/<int:pk>/members/<int:user_id>/", members.change_member, name="change_member"),
    path("collections/<int:pk>/invitations/", members.invite, name="invite"),
    path("invitations/<int:pk>/withdraw/", members.withdraw_invitation, name="withdraw_invitation"),
    path("join/<slug:code>/", members.invitation, name="invitation"),
    path("documents/<int:pk>/", browsing.document, name="document"),
    path("documents/<int:pk>/settings/", describing.document_settings, name="document_settings"),
    path("documents/<int:pk>/hiding/", arranging.change_hiding, name="change_hiding"),
    path("documents/<int:pk>/arrange/", arranging.arrange, name="arrange"),
    path("documents/<int:pk>/arrange/pages/", arranging.change_pages, name="change_pages"),
    path("documents/<int:pk>/arrange/reverse/", arranging.reverse_order, name="reverse_order"),
    path("pages/<int:pk>/split-spread/", arranging.split, name="split"),
    path("jobs/", overseeing.site_jobs, name="site_jobs"),
    path("jobs/<int:pk>/", overseeing.change_job, name="change_job"),
    path("people/", people.people, name="people"),
    path("people/<int:pk>/", people.change_person, name="change_person"),
]
