"""Clients race through three replicas while things fail, and a plain model must explain every answer."""
