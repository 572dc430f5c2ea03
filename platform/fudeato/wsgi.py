import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fudeato.settings")
application = get_wsgi_application()
# Every view is loaded now and then hidden from the garbage collector, whose full passes would halt all requests.
import_module(settings.ROOT_URLCONF)
gc.freeze()
